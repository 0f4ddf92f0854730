(* The part of the library that Æff spells in its own way. *)

let rec foldLeft f a = function [] -> a | x :: xs -> foldLeft f (f a x) xs
let foldRight f xs b = foldLeft (fun b x -> f x b) b (reverse xs)
let ( @ ) (xs, ys) = foldRight (fun x rest -> x :: rest) xs ys

(* Names from the paper that introduced Æff. *)
let fold_left f a xs = foldLeft f a xs
let fold_right f xs b = foldRight f xs b
let awaitValue p = await p
