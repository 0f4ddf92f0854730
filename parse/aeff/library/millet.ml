(* The part of the library that Millet spells in its own way. *)

let rec fold_left f a = function [] -> a | x :: xs -> fold_left f (f a x) xs
let fold_right f xs b = fold_left (fun b x -> f x b) b (reverse xs)
let ( @ ) xs ys = fold_right (fun x rest -> x :: rest) xs ys

(* The primitives on which the library of Millet itself rests. *)
let __compare_eq__ (a, b) = a = b
let __compare_ne__ (a, b) = a <> b
let __compare_lt__ (a, b) = a < b
let __compare_gt__ (a, b) = a > b
let __compare_le__ (a, b) = a <= b
let __compare_ge__ (a, b) = a >= b
let __integer_add__ (a, b) = a + b
let __integer_sub__ (a, b) = a - b
let __integer_mul__ (a, b) = a * b
let __integer_div__ (a, b) = a / b
let __integer_mod__ (a, b) = a mod b
let __float_add__ (a, b) = a +. b
let __float_sub__ (a, b) = a -. b
let __float_mul__ (a, b) = a *. b
let __float_div__ (a, b) = a /. b
let __float_pow__ (a, b) = a ** b
let __integer_neg__ a = ~- a
let __float_neg__ a = ~-. a
