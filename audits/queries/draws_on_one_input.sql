-- How often each input was drawn. More than once may be an organiser trying again.
SELECT left(sha256(payload), 12) AS input, count(*) AS logs, min(recorded_at) AS first, max(recorded_at) AS last
FROM events
WHERE kind = 'instance'
GROUP BY input
ORDER BY logs DESC
