"""Abstract numbers, which `isinstance` knows by name."""

from tenon import form

Number = form("Number")
Complex = form("Complex")
Real = form("Real")
Rational = form("Rational")
Integral = form("Integral")
