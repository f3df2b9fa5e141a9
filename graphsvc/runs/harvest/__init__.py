"""Runs a consortium unattended: registered sources, their Admin files, harvests, and mail."""
