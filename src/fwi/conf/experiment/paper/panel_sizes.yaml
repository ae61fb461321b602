# @package _global_
defaults:
  - /experiment/paper/adult@_here_
  - _self_

sizes: [1, 2, 5, 10, 20, 50, 100, 200, 400, 600, 1000, 1500, 2000]
protocol:
  title: panels from Adult, by size
