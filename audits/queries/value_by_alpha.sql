-- Over a sweep or a protocol: the mean value at each α, with its standard error.
SELECT mixer, epsilon, alpha, count(*) AS draws, avg(value) AS mean, stddev(value) / sqrt(count(*)) AS stderr
FROM draws
GROUP BY mixer, epsilon, alpha
ORDER BY mixer, epsilon, alpha
