"""What knows no mechanics: errors, checks, arrays, threads, files and optional libraries."""
