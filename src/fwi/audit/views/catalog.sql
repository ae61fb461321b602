-- All that the attached `log` holds: its kind, its name and, for a table or a view, its definition.
-- Only DuckDB's own functions are called, by their full names.
SELECT 'table', table_name, sql FROM system.main.duckdb_tables() WHERE database_name = 'log' AND schema_name = 'main'
UNION ALL SELECT 'view', view_name, sql FROM system.main.duckdb_views() WHERE database_name = 'log' AND schema_name = 'main'
UNION ALL SELECT 'schema', schema_name, '' FROM system.main.duckdb_schemas() WHERE database_name = 'log'
UNION ALL SELECT 'macro', function_name, '' FROM system.main.duckdb_functions() WHERE database_name = 'log'
UNION ALL SELECT 'type', type_name, '' FROM system.main.duckdb_types() WHERE database_name = 'log' AND NOT internal
UNION ALL SELECT 'sequence', sequence_name, '' FROM system.main.duckdb_sequences() WHERE database_name = 'log'
UNION ALL SELECT 'index', index_name, '' FROM system.main.duckdb_indexes() WHERE database_name = 'log'
