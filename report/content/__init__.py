"""What a report says, whether it becomes a web page, a PDF or lines in a terminal."""
