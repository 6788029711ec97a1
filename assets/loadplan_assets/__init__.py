"""What is computed: a folder a subject, each with plain calculations and one `assets.py` that declares them."""
