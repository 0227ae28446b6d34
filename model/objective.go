package model

import "slices"

// AddCost adds coef·v to the objective.
func (m *Model) AddCost(coef float64, v Var) {
	if v == None || !m.stored(v) {
		return
	}
	stored := m.vars.at(int(v))
	if stored.cost += coef; !finite(stored.cost) {
		m.fail("variable %s has cost %v", m.varName(v), stored.cost)
	}
}

// AddConstant adds c to the objective.
func (m *Model) AddConstant(c float64) {
	if m.constant += c; !finite(m.constant) {
		m.fail("the objective has constant %v", m.constant)
	}
}

// AddCostProduct adds coef·a·b to the objective.
func (m *Model) AddCostProduct(coef float64, a, b Var) {
	if term, ok := m.quadTerm(coef, a, b); ok && !m.full {
		m.costProducts = append(m.costProducts, term)
	}
}

// ClearObjective sets the objective to zero: costs, products and constant.
func (m *Model) ClearObjective() {
	for i := range m.vars.count {
		m.vars.at(i).cost = 0
	}
	m.costProducts, m.constant = nil, 0
}

// Cost returns the coefficient of v in the linear part of the objective.
func (m *Model) Cost(v Var) float64 {
	if !m.has(v) {
		return 0
	}
	return m.vars.at(int(v)).cost
}

// CostTerms returns the linear part of the objective, in the order of the variables, without zeros.
func (m *Model) CostTerms() []Term {
	var terms []Term
	for i := range m.vars.count {
		if cost := m.vars.at(i).cost; cost != 0 {
			terms = append(terms, Term{cost, Var(i)})
		}
	}
	return terms
}

// CostProducts returns the quadratic part of the objective, sorted, with each pair once.
func (m *Model) CostProducts() []QuadTerm { return mergeProducts(slices.Clone(m.costProducts)) }

// Constant returns the constant part of the objective.
func (m *Model) Constant() float64 { return m.constant }

// Objective returns the value of the objective at x.
func (m *Model) Objective(x Values) float64 {
	sum := m.constant
	for i := range min(m.vars.count, len(x)) {
		sum += m.vars.at(i).cost * x[i]
	}
	return sum + x.sumProducts(m.costProducts)
}
