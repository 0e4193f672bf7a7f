# Invented sales. With no min_util here, the harness suggests a grid.
title: Corner shop
kind: sparse
file: corner_shop.csv
read: {transaction: receipt, item: product, quantity: quantity, price: price}
min_cor: [0.3]
