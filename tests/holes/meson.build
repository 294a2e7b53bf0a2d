# Missing samples, and the ends of an array.
