schema: 1
donors:
  '11':
    matches:
    - recipient_id: '2'
      score: 1.5
    age: 41.0
    recipients:
    - '1'
    bloodtype: A
  '12':
    matches:
    - recipient_id: '1'
      score: 2.0
    - recipient_id: '3'
      score: 0.1
    age: 42.0
    recipients:
    - '2'
    bloodtype: O
  '13':
    matches:
    - recipient_id: '2'
      score: 0.2
    - recipient_id: '4'
      score: 7.0
    age: 43.0
    recipients:
    - '3'
    bloodtype: A
  '14':
    matches:
    - recipient_id: '3'
      score: 1.0
    - recipient_id: '5'
      score: 3.0
    age: 44.0
    recipients:
    - '4'
    bloodtype: O
  '15':
    matches:
    - recipient_id: '1'
      score: 1.0
    age: 45.0
    recipients:
    - '5'
    bloodtype: A
  '6':
    matches:
    - recipient_id: '1'
      score: 4.0
    - recipient_id: '3'
      score: 0.5
    age: 46.0
    altruistic: true
    bloodtype: O
recipients:
  '1':
    pra: 0.1
    bloodgroup: B
  '2':
    pra: 0.2
    bloodgroup: A
  '3':
    pra: 0.3
    bloodgroup: B
  '4':
    pra: 0.4
    bloodgroup: A
  '5':
    pra: 0.5
    bloodgroup: B
