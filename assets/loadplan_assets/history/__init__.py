"""Past sales, load and peaks made gross: solar added back, and large customers and projects taken out."""
