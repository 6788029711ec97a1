"""The graph as Dagster sees it: assets, checks, partitions, a job, a schedule and sensors."""
