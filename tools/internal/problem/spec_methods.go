package problem

// Methods holds the tables that belong to single methods. This package only reads them.
type Methods struct {
	Fuzzy     Fuzzy     `toml:"fuzzy" json:"fuzzy,omitzero"`
	Search    Search    `toml:"search" json:"-"`
	Treatment Treatment `toml:"treatment" json:"treatment,omitzero"`
	Village   *Village  `toml:"village" json:"village,omitempty"`
	Backup    *Backup   `toml:"backup" json:"backup,omitempty"`

	FreshSamples int64 `toml:"-" json:"-"` // that score a design, if a flag says so
}

// ExactMethod returns the method of linear programming that the tables call for, or "".
func (m *Methods) ExactMethod() string {
	switch {
	case m.Village != nil:
		return "village"
	case m.Backup != nil:
		return "backup"
	}
	return ""
}

// Fuzzy holds the settings of fuzzy robustness. The last four fields are the
// values at which each membership has fallen to zero.
type Fuzzy struct {
	SearchSamples int     `toml:"search_samples" json:"search_samples,omitempty" max:"1e6"`
	Adaptations   *int    `toml:"adaptations" json:"adaptations,omitempty" max:"1e6"`
	TankLevel     float64 `toml:"tank_level" json:"tank_level,omitempty"`
	Shortfall     float64 `toml:"shortfall" json:"shortfall,omitempty"`
	Nodes         float64 `toml:"nodes" json:"nodes,omitempty"`
	Hours         float64 `toml:"hours" json:"hours,omitempty"`
}

// Search holds the defaults of --method, --evaluations and --time.
type Search struct {
	Method      string `toml:"method"`
	Evaluations int64  `toml:"evaluations"`
	Time        Text   `toml:"time"`
}

// Treatment holds the settings of the ways to treat uncertainty. Zero takes the method's default.
type Treatment struct {
	// Samples is how many rccGA and rNSGA-II draw for a chromosome in each
	// generation, and MinAge how many generations it must survive to be reported.
	Samples int64 `toml:"samples" json:"samples,omitempty" max:"1e6"`
	MinAge  int   `toml:"min_age" json:"min_age,omitempty" max:"1e4"`
	// Significance is the share of the variance at a critical node from which an input counts.
	Significance float64 `toml:"significance" json:"significance,omitempty" max:"1"`
}

// Village describes a gravity-fed tree whose faucets open and shut at random.
type Village struct {
	// With neither of these, the faucets are the junctions that have a demand, as they are once compiled.
	Faucets   []Text `toml:"faucets" json:"-"`
	FaucetTag string `toml:"faucet_tag" json:"-"`

	OpenProbability float64 `toml:"open_probability" json:"open_probability" max:"1"`
	TargetFlow      float64 `toml:"target_flow" json:"target_flow"`
	CriticalFlow    float64 `toml:"critical_flow" json:"critical_flow"`
	MaxFlow         float64 `toml:"max_flow" json:"max_flow,omitempty"` // at which users throttle a faucet

	Loss string `toml:"loss" json:"loss"`
	// At a flow Q in m³/s a faucet loses FaucetCoefficient·Q² metres, and an
	// orifice of φ metres (OrificeCoefficient/φ)⁴·Q².
	FaucetCoefficient  float64 `toml:"faucet_coefficient" json:"faucet_coefficient" max:"1e15"`
	OrificeCoefficient float64 `toml:"orifice_coefficient" json:"orifice_coefficient" max:"100"`

	Fit         string    `toml:"fit_orifices" json:"fit_orifices"`
	Orifices    []float64 `toml:"orifices" json:"orifices,omitempty"`
	OrificeFile string    `toml:"orifice_catalog" json:"-"`
	StockLength float64   `toml:"stock_length" json:"stock_length,omitempty"`

	// With neither of these, the design has the least protection that leaves no faucet failing.
	Protection *float64 `toml:"protection" json:"protection,omitempty" max:"1e6"`
	Chance     float64  `toml:"chance" json:"chance,omitempty" max:"1"`
	Kappa      *float64 `toml:"kappa" json:"kappa" max:"1e6"`

	// Of a NeatWork topology: the taps at each node, and where its catalogues are sought.
	Taps   map[string]int `toml:"-" json:"-"`
	Folder string         `toml:"-" json:"-"`
}

// Backup asks for a network that survives the failure of any one pipe.
type Backup struct {
	// The pipes of these two are part of Base once compiled.
	Links       []NewLink `toml:"links" json:"-"`
	AddProposed bool      `toml:"add_proposed" json:"-"` // lay whatever else two paths need

	Trusted []Text `toml:"trusted" json:"trusted,omitempty"` // pipes that are taken never to fail
	Pairs   string `toml:"pairs" json:"pairs"`

	// There is a design for each minimum pressure in an outage and each radius ω of the uncertainty set.
	Pressures []float64 `toml:"pressures" json:"pressures,omitempty" max:"1e5"`
	Omegas    []float64 `toml:"omegas" json:"omegas,omitempty" max:"100"`
	// Repair, unless false, sizes again until no simulated outage leaves a shortfall.
	Repair *bool `toml:"repair" json:"repair,omitempty"`
	// Refine, unless false, searches on from the design of the trees, with the whole network in each outage.
	Refine *bool `toml:"refine" json:"refine,omitempty"`
	// PumpHeads is the head that a pump adds in the trees, by ID.
	// By default it is the one that it adds with the widest pipes.
	PumpHeads map[string]float64 `toml:"pump_heads" json:"pump_heads,omitempty" max:"1e5"`
}

// NewLink is a pipe that the network lacks and the design lays.
type NewLink struct {
	ID     Text    `toml:"id"`
	From   Text    `toml:"from"`
	To     Text    `toml:"to"`
	Length float64 `toml:"length"`
}
