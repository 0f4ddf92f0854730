(* The library that Æff and Millet share. Every infix expression has its
   parentheses, so that it means the same in both. *)

let id x = x
let return x = x
let ignore _ = ()
let absurd x = (match x with)
let not b = if b then false else true
let fst (x, _) = x
let snd (_, y) = y
let compose f g x = f (g x)
let ( |> ) x f = f x

let abs n = if n < 0 then -n else n
let rec gcd m n = if n = 0 then m else gcd n (m mod n)
let lcm m n = if m = 0 then 0 else (m * n) / (gcd m n)
let odd n = (n mod 2) = 1
let even n = (n mod 2) = 0
let min x y = if x < y then x else y
let max x y = if x < y then y else x

let hd = function x :: _ -> x
let tl = function _ :: xs -> xs
let rec nth (x :: xs) n = if n = 0 then x else nth xs (n - 1)

let length xs =
  let rec count n = function [] -> n | _ :: xs -> count (n + 1) xs in
  count 0 xs

let reverse xs =
  let rec onto seen = function [] -> seen | x :: xs -> onto (x :: seen) xs in
  onto [] xs

let range low high =
  let rec down n above = if n = low then n :: above else down (n - 1) (n :: above) in
  if low > high then [] else down high []

let map f xs =
  let rec onto seen = function [] -> reverse seen | x :: xs -> onto (f x :: seen) xs in
  onto [] xs

let rec iter f = function [] -> () | x :: xs -> f x; iter f xs
let take f k = map f (range 0 k)

let filter p xs =
  let rec onto kept = function
    | [] -> reverse kept
    | x :: xs -> onto (if p x then x :: kept else kept) xs
  in
  onto [] xs

let rec forall p = function [] -> true | x :: xs -> if p x then forall p xs else false
let rec exists p = function [] -> false | x :: xs -> if p x then true else exists p xs
let mem x xs = exists (fun y -> x = y) xs
let complement xs ys = filter (fun x -> not (mem x ys)) xs
let intersection xs ys = filter (fun x -> mem x ys) xs

let rec assoc key = function
  | [] -> None
  | (k, v) :: rest -> if key = k then Some v else assoc key rest

let zip xs ys =
  let rec onto pairs = function
    | ([], []) -> reverse pairs
    | (x :: xs, y :: ys) -> onto ((x, y) :: pairs) (xs, ys)
  in
  onto [] (xs, ys)

let unzip pairs = (map fst pairs, map snd pairs)
