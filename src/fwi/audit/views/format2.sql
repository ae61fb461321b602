-- The view that format 2 adds to those of format 1, under the same rules.
-- {list_scores} is a table of log_id and the scores of a listed prior's entries.

-- view: lists
WITH {names}, proposed AS (
    SELECT log_id,
           coalesce(payload::JSON ->> '$.solutions', '[' || (payload::JSON ->> '$.solution') || ']') AS solutions,
           coalesce(payload::JSON ->> '$.weights', '[1]') AS weights,
           coalesce(payload::JSON ->> '$.scores', '[' || (payload::JSON ->> '$.score') || ']') AS scores
    FROM {events} AS e
    WHERE kind = 'mechanism'
), fair AS (
    SELECT log_id, 'prior' AS side,
           from_json(payload::JSON ->> '$.prepared.panels', '[["BIGINT"]]') AS solutions,
           from_json(payload::JSON ->> '$.prepared.weights', '["BIGINT"]') AS weights,
           scores
    FROM {events} AS e LEFT JOIN {list_scores} AS s USING (log_id)
    WHERE kind = 'prior' AND (payload::JSON ->> '$.name') IN ('leximin', 'nash')
    UNION ALL
    SELECT log_id, 'prior', NULL,
           from_json(payload::JSON ->> '$.data.weights', '["BIGINT"]'),
           from_json(payload::JSON ->> '$.data.values', '["BIGINT"]')
    FROM {events} AS e
    WHERE kind = 'instance' AND (payload::JSON ->> '$.name') = 'explicit'
), listed AS (
    SELECT log_id, 'heads' AS side,
           from_json(solutions, '[["BIGINT"]]') AS solutions,
           from_json(weights, '["BIGINT"]') AS weights,
           from_json(scores, '["BIGINT"]') AS scores
    FROM proposed
    UNION ALL
    SELECT * FROM fair
), entries AS (
    SELECT log_id, side, generate_subscripts(weights, 1) - 1 AS entry,
           unnest(weights) AS weight, unnest(scores) AS score, unnest(solutions) AS solution
    FROM listed
), seated AS (
    SELECT log_id, side, entry, unnest(coalesce(solution, list_value(entry))) AS member FROM entries
), named AS (
    SELECT seated.log_id, side, entry,
           list(id ORDER BY member) AS members,
           list(item ORDER BY member) FILTER (WHERE item IS NOT NULL) AS items
    FROM seated JOIN shape USING (log_id)
    LEFT JOIN ids ON ids.log_id = seated.log_id AND ids.place = member // stride
    LEFT JOIN items ON items.log_id = seated.log_id AND items.place = member % stride
    GROUP BY seated.log_id, side, entry
), panels AS (
    SELECT log_id, (payload::JSON ->> '$.name') = 'panel' AS costed FROM {events} AS e WHERE kind = 'instance'
)
SELECT log_id, side, entry,
       weight::DOUBLE / (sum(weight) OVER (PARTITION BY log_id, side))::DOUBLE AS probability,
       CASE WHEN exponential THEN exp(score / unit) ELSE score / unit END AS value,
       CASE WHEN costed THEN abs(score / unit) END AS cost,
       members, items
FROM entries JOIN shape USING (log_id) JOIN panels USING (log_id) JOIN named USING (log_id, side, entry);

-- part: list_scores
(SELECT log_id, from_json(payload::JSON ->> '$.list_scores', '["BIGINT"]') AS scores FROM {events} AS e WHERE kind = 'forecast');
