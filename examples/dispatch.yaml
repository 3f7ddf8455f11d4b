# Share 10,500 MW among 40 generators at the least fuel cost, and compare five swarms at it.
# The generators in units.csv are those of Sinha, Chakrabarti and Chattopadhyay, IEEE Trans. Evol. Comput. 7(1), 2003.
problem:
  builtin: dispatch
  units: units.csv
  demand: 10500

algorithms: [spso, hpsom, hgapso, hgpso, hpsowm]
trials: 50
stop: {iterations: 1000}
