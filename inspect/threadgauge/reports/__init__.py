"""Records as documents and files: PDF, HTML, CSV, XLSX, JSON Lines and DFQ."""
