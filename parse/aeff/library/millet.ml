(* The part of the library that Millet spells in its own way. *)

let rec fold_left f a = function [] -> a | x :: xs -> fold_left f (f a x) xs
let fold_right f xs b = fold_left (fun b x -> f x b) b (reverse xs)
let ( @ ) xs ys = fold_right (fun x rest -> x :: rest) xs ys
