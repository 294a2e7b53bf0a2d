# The rules of filters, and live filters.
