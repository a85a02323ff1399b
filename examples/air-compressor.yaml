# A plant's air compressor: overhaul the one in service, or buy one of two successors.
name: Air compressor
horizon: 15
discount_rate: 0.07
tax_rate: 0.25
utility: {type: exponential, even_chance_stake: 60000}

assets:
  - name: old compressor
    existing: {market_value: 6000, age: 9, overhaul: 4500}
    cash_flows:
      costs:
        electricity: {amounts: 33000, growth: 0.03, uncertainty: 0.12}
        repairs: {amounts: [3000, 4500, 7000, 11000], uncertainty: 0.5, persistence: 0.5}
      resale: [5000, 4000, 2500, 1000]

  - name: fixed speed
    min_life: 4
    cash_flows:
      price: {amounts: 42000, growth: 0.02}
      depreciation: &depreciation {method: straight_line, years: 8}
      costs:
        electricity: {amounts: 30000, growth: 0.03, uncertainty: 0.12}
        repairs: {amounts: [900, 1100, 1400, 1800, 2400, 3200, 4300, 5800], uncertainty: 0.25}
      resale: [30000, 25000, 21000, 17000, 14000, 11000, 8500, 6500]

  - name: variable speed
    min_life: 4
    cash_flows:
      price: {amounts: 68000, growth: 0.02}
      depreciation: *depreciation
      costs:
        # Each year's model uses 1% less than the one before.
        electricity: {amounts: 24500, growth: 0.03, vintage: -0.01, uncertainty: 0.18}
        repairs: {amounts: [1200, 1400, 1800, 2400, 3300, 4500, 6200, 8400], uncertainty: 0.35}
      resale: [47000, 38000, 31000, 25000, 20000, 15500, 12000, 9000]

# The price of electricity carries over from one machine to the next.
correlation: 0.6

plans:
  run it into the ground:
    - {asset: old compressor, life: 4}
    - {asset: fixed speed, life: 6}
    - {asset: fixed speed, life: 5}
