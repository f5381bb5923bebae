"""The figures. Only this package imports Matplotlib."""
