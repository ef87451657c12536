package stream

// Chunk holds copies of records, in memory that is reused, for another thread to work on.
type Chunk struct {
	Records []Record
	text    []byte
}

// Reset empties the chunk.
func (c *Chunk) Reset() { c.Records, c.text = c.Records[:0], c.text[:0] }

// Add appends a copy of the record.
func (c *Chunk) Add(record Record) {
	// If the text moves as it grows, the earlier records keep the old copy.
	c.text = append(c.text, record.Line...)
	record.Line = c.text[len(c.text)-len(record.Line):]
	c.Records = append(c.Records, record)
}

// Size returns the length of the records' text.
func (c *Chunk) Size() int { return len(c.text) }
