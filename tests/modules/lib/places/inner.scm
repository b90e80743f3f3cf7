(assq-ref (current-source-location) 'filename)
