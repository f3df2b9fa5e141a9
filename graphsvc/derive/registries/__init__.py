"""What the answers of Crossref and OpenAlex add to items, and which works references mean."""
