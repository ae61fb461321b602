-- The views of format 1. `verify` compares a log's stored views with these, so they never change.
-- {events} is the events table with a log_id column: the start of the log's last hash.
-- They use nothing that DuckDB 1.0 lacks.

-- view: coin_flips
SELECT log_id || '-' || (payload::JSON ->> '$.draw') AS draw_id,
       (payload::JSON ->> '$.number')::UBIGINT AS number,
       (payload::JSON ->> '$.threshold')::HUGEINT AS threshold,
       payload::JSON ->> '$.side' AS coin,
       recorded_at
FROM {events} AS e
WHERE kind = 'coin';

-- view: draws
WITH plan AS (
    SELECT log_id,
           max(CASE WHEN kind = 'commitment' THEN payload::JSON ->> '$.commitment' END) AS commitment,
           max(CASE WHEN kind = 'instance' THEN payload::JSON ->> '$.name' END) AS instance,
           max(CASE WHEN kind = 'instance' THEN payload::JSON ->> '$.scale' END) AS scale,
           max(CASE WHEN kind = 'prior' THEN payload::JSON ->> '$.name' END) AS prior,
           max(CASE WHEN kind = 'mechanism' THEN payload::JSON ->> '$.name' END) AS mechanism,
           max(CASE WHEN kind = 'seed_source' THEN payload END) AS source,
           max(CASE WHEN kind = 'seed' THEN payload::JSON ->> '$.seed' END) AS seed
    FROM {events} AS e
    GROUP BY log_id
), listed AS (
    SELECT log_id, json_extract(payload, '$.settings[*]') AS settings FROM {events} AS e WHERE kind = 'mixing'
), settings AS (
    SELECT log_id, generate_subscripts(settings, 1) - 1 AS setting, unnest(settings) AS json FROM listed
), draw AS (
    SELECT log_id,
           (payload::JSON ->> '$.draw')::INTEGER AS draw,
           max(CASE WHEN kind = 'coin' THEN (payload::JSON ->> '$.setting')::INTEGER END) AS setting,
           max(CASE WHEN kind = 'coin' THEN payload::JSON ->> '$.side' END) AS coin,
           max(CASE WHEN kind = 'ensemble' THEN (payload::JSON ->> '$.samples')::BIGINT ELSE 0 END) AS samples,
           max(CASE WHEN kind = 'selection' THEN (payload::JSON ->> '$.score')::BIGINT END) AS score,
           max(recorded_at) AS drawn_at
    FROM {events} AS e
    WHERE kind IN ('coin', 'ensemble', 'selection')
    GROUP BY 1, 2
), joined AS (
    SELECT *,
           score / (scale::JSON ->> '$.unit')::DOUBLE AS ratio,
           string_split((json ->> '$.alpha') || '/1', '/') AS alpha_parts,
           string_split((json ->> '$.parameters.epsilon') || '/1', '/') AS epsilon_parts
    FROM draw JOIN settings USING (log_id, setting) JOIN plan USING (log_id)
)
SELECT log_id || '-' || draw AS draw_id,
       instance, prior, mechanism,
       json ->> '$.mixer' AS mixer,
       alpha_parts[1]::DOUBLE / alpha_parts[2]::DOUBLE AS alpha,
       CASE WHEN (json ->> '$.parameters.samples') IS NULL
            THEN epsilon_parts[1]::DOUBLE / epsilon_parts[2]::DOUBLE END AS epsilon,
       coin, samples,
       CASE WHEN (scale::JSON ->> '$.kind') = 'exp' THEN exp(ratio) ELSE ratio END AS value,
       CASE WHEN instance = 'panel' THEN abs(ratio) END AS cost,
       seed,
       source::JSON ->> '$.source' AS seed_source,
       (source::JSON ->> '$.rehearsal')::BOOLEAN AS rehearsal,
       commitment, drawn_at, log_id, draw,
       (draw - min(draw) OVER (PARTITION BY log_id, setting)) // (json ->> '$.rounds')::INTEGER AS batch
FROM joined;

-- view: selections
WITH {names}, best AS (
    SELECT log_id, payload::JSON ->> '$.solution' AS solution FROM {events} AS e WHERE kind = 'mechanism'
), chosen AS (
    SELECT log_id,
           log_id || '-' || (payload::JSON ->> '$.draw') AS draw_id,
           unnest(from_json(coalesce(payload::JSON ->> '$.solution', best.solution), '["BIGINT"]')) AS member
    FROM {events} AS e JOIN best USING (log_id)
    WHERE kind = 'selection'
)
SELECT draw_id, id, item, member
FROM chosen JOIN shape USING (log_id)
LEFT JOIN ids ON ids.log_id = chosen.log_id AND ids.place = member // stride
LEFT JOIN items ON items.log_id = chosen.log_id AND items.place = member % stride;

-- view: samples
WITH {names}, ensemble AS (
    SELECT log_id,
           log_id || '-' || (payload::JSON ->> '$.draw') AS draw_id,
           string_split((payload::JSON ->> '$.kept') || '/1', '/') AS kept,
           (payload::JSON ->> '$.chosen')::BIGINT AS chosen,
           from_json(payload::JSON ->> '$.scores', '["BIGINT"]') AS scores,
           from_json(payload::JSON ->> '$.ranks', '["BIGINT"]') AS ranks,
           from_json(payload::JSON ->> '$.members', '[["BIGINT"]]') AS solutions
    FROM {events} AS e
    WHERE kind = 'ensemble'
), sampled AS (
    SELECT log_id, draw_id, chosen,
           kept[1]::DOUBLE / kept[2]::DOUBLE AS kept,
           generate_subscripts(scores, 1) - 1 AS sample,
           unnest(scores) AS score, unnest(ranks) AS rank, unnest(solutions) AS solution
    FROM ensemble
), seated AS (
    SELECT log_id, draw_id, sample, unnest(solution) AS member FROM sampled
), named AS (
    SELECT draw_id, sample,
           list(id ORDER BY member) AS members,
           list(item ORDER BY member) FILTER (WHERE item IS NOT NULL) AS items
    FROM seated JOIN shape USING (log_id)
    LEFT JOIN ids ON ids.log_id = seated.log_id AND ids.place = member // stride
    LEFT JOIN items ON items.log_id = seated.log_id AND items.place = member % stride
    GROUP BY draw_id, sample
)
SELECT draw_id, sample,
       CASE WHEN exponential THEN exp(score / unit) ELSE score / unit END AS value,
       rank,
       greatest(0, least(1, kept - (rank - 1))) AS weight,
       sample = chosen AS chosen,
       members, items
FROM sampled JOIN shape USING (log_id) LEFT JOIN named USING (draw_id, sample);

-- view: chances
WITH {names}, forecast AS (
    SELECT log_id,
           from_json(payload::JSON ->> '$.prior_shares', '["DOUBLE"]') AS before,
           from_json(payload::JSON ->> '$.prior_share_errors', '["DOUBLE"]') AS before_errors,
           from_json(payload::JSON ->> '$.shares', '["DOUBLE"]') AS mixed,
           from_json(payload::JSON ->> '$.share_errors', '["DOUBLE"]') AS errors
    FROM {events} AS e
    WHERE kind = 'forecast'
), shares AS (
    SELECT log_id, generate_subscripts(mixed, 1) - 1 AS place, unnest(before) AS before,
           unnest(before_errors) AS prior_stderr, unnest(mixed) AS mixed, unnest(errors) AS stderr
    FROM forecast
)
SELECT log_id || '-0' AS draw_id, id,
       CASE WHEN NOT paired THEN before END AS prior_chance,
       CASE WHEN NOT paired THEN mixed END AS chance,
       stderr,
       CASE WHEN paired THEN before END AS prior_utility,
       CASE WHEN paired THEN mixed END AS utility,
       prior_stderr
FROM shares JOIN ids USING (log_id, place) JOIN shape USING (log_id);

-- part: names
instance AS (
    SELECT log_id,
           (payload::JSON ->> '$.name') = 'assignment' AS paired,
           (payload::JSON ->> '$.scale.kind') = 'exp' AS exponential,
           (payload::JSON ->> '$.scale.unit')::DOUBLE AS unit,
           json_extract_string(payload, '$.data.ids[*]') AS id_list,
           json_extract_string(payload, '$.data.items[*]') AS item_list
    FROM {events} AS e
    WHERE kind = 'instance'
), shape AS (
    SELECT log_id, paired, exponential, unit, CASE WHEN paired THEN len(item_list) ELSE 1 END AS stride FROM instance
), ids AS (
    SELECT log_id, generate_subscripts(id_list, 1) - 1 AS place, unnest(id_list) AS id FROM instance
), items AS (
    SELECT log_id, generate_subscripts(item_list, 1) - 1 AS place, unnest(item_list) AS item FROM instance WHERE paired
);
