-- Each sample on tails, best first, with the weight that the mixer left on it.
SELECT draw_id, rank, sample, value, weight, chosen
FROM samples
ORDER BY draw_id, rank
