"""What things are: the table schemas, the study settings and findings."""
