# Steps and constraints: Sandgren's (1990) cheapest pressure vessel, in inches. The best design costs 6059.714.
problem:
  name: vessel
  formula: 0.6224*shell*radius*length + 1.7781*head*radius^2 + 3.1661*shell^2*length + 19.84*shell^2*radius
  variables:
    shell: {min: 0.0625, max: 6.1875, step: 0.0625}   # plate comes in sixteenths of an inch
    head: {min: 0.0625, max: 6.1875, step: 0.0625}
    radius: [10, 200]
    length: [10, 200]
  constraints:
    - shell >= 0.0193*radius
    - head >= 0.00954*radius
    - pi*radius^2*length + 4/3*pi*radius^3 >= 1296000

trials: 5
