"""What every layer needs: kernels, flat arrays, stored formats and errors."""
