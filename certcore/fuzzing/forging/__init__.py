"""False certificates, made from true ones, which the checker must reject."""
