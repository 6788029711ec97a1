"""What is computed: a folder for each subject, in the order of `catalogue`, over the `libraries` that they share."""
