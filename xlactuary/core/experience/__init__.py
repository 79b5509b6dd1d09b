"""From a company's own data to a basis: exposure, graduation, and the dependence of couples."""
