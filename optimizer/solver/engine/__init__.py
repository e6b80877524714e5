"""What the solvers share: the numbered problem, its trees and plans, the clock and the record."""
