"""From billed sales to calendar months, and through losses to energy at the generator, before layers."""
