-- The ten whose chance mixing raised most, and whether they were chosen.
SELECT draw_id, id, prior_chance, chance, member IS NOT NULL AS chosen
FROM chances LEFT JOIN selections USING (draw_id, id)
ORDER BY chance - prior_chance DESC
LIMIT 10
