package lhsample

import (
	"strconv"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

const (
	lanes = 16
	// chunkValues is about how many multipliers a thread formats at once.
	chunkValues = 1 << 14
	// tableRows is how many scenarios a table aligns together.
	tableRows = 1000
)

// chunk is a range of scenarios and their text.
type chunk struct {
	first, end int64
	text       []byte
}

func (c *chunk) Write(text []byte) (int, error) {
	c.text = append(c.text, text...)
	return len(text), nil
}

// writeScenarios draws the header's scenarios and writes them in order.
func writeScenarios(
	out *stream.Writer, inputs *sample.Inputs, header *sample.Header, format stream.Format, threads int,
) error {
	titles := []string{"index"}
	for _, input := range inputs.List {
		titles = append(titles, input.Quantity.String()+":"+input.ID)
	}
	size := int64(max(lanes*max(1, chunkValues/lanes/len(inputs.List)), inputs.BlockSize()))
	switch format {
	case stream.CSV:
		if err := (&stream.Table{Header: titles}).Write(out, format); err != nil {
			return err
		}
	case stream.Text:
		size = tableRows
	}
	next, end := header.Shard.Range(header.Samples)
	return parallel.Ordered[chunk]{
		Threads: threads,
		Next: func(c *chunk) (bool, error) {
			c.first, c.end, c.text = next, min(end, (next/size+1)*size), c.text[:0]
			next = c.end
			return c.first < end, nil
		},
		NewWorker: func() (func(*chunk) error, error) {
			d := drawer{inputs: inputs, sampler: inputs.NewSampler(inputs.Packed(), header.Samples, header.Seed),
				block: make([]float64, lanes*len(inputs.List)), values: make([]float64, len(inputs.List))}
			return func(c *chunk) error { return d.format(c, format, titles) }, nil
		},
		Finish: func(c *chunk) error {
			_, err := out.Write(c.text)
			return err
		},
	}.Run()
}

// drawer turns lanes of samples into one scenario at a time.
type drawer struct {
	inputs        *sample.Inputs
	sampler       *sample.Sampler
	block, values []float64
}

func (d *drawer) format(c *chunk, format stream.Format, titles []string) error {
	table, demands := stream.Table{Header: titles}, d.inputs.Demands
	for index := c.first; index < c.end; index++ {
		lane := int(index-c.first) % lanes
		if lane == 0 {
			d.sampler.Fill(index, lanes, d.block, d.block[demands*lanes:])
		}
		for i := range d.values {
			d.values[i] = d.block[i*lanes+lane]
		}
		switch format {
		case stream.NDJSON:
			c.text = (&sample.Scenario{
				Index: index, Demand: d.values[:demands], Roughness: d.values[demands:],
			}).Append(c.text)
		case stream.CSV:
			c.text = append(strconv.AppendInt(c.text, index, 10), ',')
			c.text = append(sample.AppendMultipliers(c.text, d.values), '\n')
		default:
			row := []any{index}
			for _, x := range d.values {
				row = append(row, stream.Fixed{Value: x, Decimals: 4})
			}
			table.Add(row...)
		}
	}
	if len(table.Rows) == 0 {
		return nil
	}
	return table.Write(c, format)
}
