"""Handing the course to students."""
