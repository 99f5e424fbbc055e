"""Reading and writing stored files: text, XML, ABX and JSON."""
