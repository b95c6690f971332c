Creator "igraph version 1.0.0 Thu Dec 24 10:54:25 2026"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "1"
    country "Österreich"
  ]
  node
  [
    id 1
    name "2"
    country "Norway"
  ]
  node
  [
    id 2
    name "3"
    country "Österreich"
  ]
  node
  [
    id 3
    name "4"
    country "Norway"
  ]
  node
  [
    id 4
    name "5"
    country "New Zealand"
  ]
  edge
  [
    source 0
    target 1
    weight 1.5
  ]
  edge
  [
    source 1
    target 0
    weight 2
  ]
  edge
  [
    source 1
    target 2
    weight 0.1
  ]
  edge
  [
    source 2
    target 1
    weight 0.2
  ]
  edge
  [
    source 2
    target 3
    weight 7
  ]
  edge
  [
    source 3
    target 2
    weight 1
  ]
  edge
  [
    source 3
    target 4
    weight 3
  ]
  edge
  [
    source 4
    target 0
    weight 1
  ]
]
