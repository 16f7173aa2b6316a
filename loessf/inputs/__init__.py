"""Arrays, frames and dates become columns of floats."""
