//! Aldebaran files.
