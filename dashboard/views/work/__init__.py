"""The views that do slow work for a visitor: fitting, diagnostics and exports."""
