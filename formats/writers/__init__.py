"""Our results as files. Each writer gives text or bytes; see docs/formats.md."""
