"""Arrays: the network of section 2, the paper's models, and the figures drawn from them."""
