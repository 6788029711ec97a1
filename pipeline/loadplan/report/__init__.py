"""The report: one offline page, made from the published database alone."""
