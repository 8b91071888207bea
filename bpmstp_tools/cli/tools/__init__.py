"""One small module a tool."""
