"""One reader and one writer for each format. None knows another, and each is imported only when a job needs it."""
