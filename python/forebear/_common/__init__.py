"""What every area shares: errors, the record of a run, progress, diagnostics, phrases and style."""
