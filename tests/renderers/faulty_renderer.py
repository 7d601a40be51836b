"""Stands between mts and the toy renderer, and spoils the answers as its argument says."""
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

TOY = Path(__file__).resolve().parents[2] / "build/tests/toy_renderer"
fault, _, argument = sys.argv[1].partition("=")
toy = subprocess.Popen([TOY, *["fits"] * (fault == "fits")], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def in_other_order(x, y, z, w):
    """Takes the angles for turns about z, y and x, and makes the turns about x, y and z."""
    halves = (math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)) / 2, math.asin(2 * (w * y - z * x)) / 2,
              math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)) / 2)
    (a, b, c), (d, e, f) = map(math.sin, halves), map(math.cos, halves)
    return [a * e * f + d * b * c, d * b * f - a * e * c, d * e * c + a * b * f, d * e * f - a * b * c]


MISREAD = {"no-z-scale": ("scale", lambda x, y, z: [x, y, 1]), "no-y-scale": ("scale", lambda x, y, z: [x, 1, z]),
           "one-scale": ("scale", lambda x, y, z: [x, x, x]), "y-up-scale": ("scale", lambda x, y, z: [x, z, y]),
           "more-z": ("scale", lambda x, y, z: [x, y, 1.2 * z]), "no-x": ("position", lambda x, y, z: [0, y, z]),
           "w-first": ("rotation", lambda w, x, y, z: [x, y, z, w]), "euler": ("rotation", in_other_order),
           "inverted": ("rotation", lambda x, y, z, w: [-x, -y, -z, w])}


def spoil_view(view, height):
    x, y, width, rows = view["pixels"]
    if fault in MISREAD:
        key, misread = MISREAD[fault]
        for name in argument.split(",") if argument else ("white", "black"):
            view[name][key] = misread(*view[name][key])
    if fault == "upside-down":
        view["pixels"] = [x, height - y - rows, width, rows]
    if fault == "still-camera":
        view["camera"] = {"position": [0, 0, 0], "rotation": [0, 0, 0, 1]}
    if fault == "no-black":
        view["passes"] = [order.replace("b", "") for order in view["passes"]]
    if fault == "white-last":
        view["passes"] = ["bw" if len(order) == 2 else order for order in view["passes"]]
    if fault == "earlier-wins":
        view["passes"] = [order[::-1] for order in view["passes"]]


def spoil_letters(letters, view, order, batch_number):
    width = view["pixels"][2]
    if fault == "white" or (fault == "white-later" and batch_number > 20):
        return "w"
    if fault == "no-depth-test":
        return order[-1] if letters != "." else letters
    if fault == "white-on-top" and batch_number > 20:
        return "w" if "w" in order else "b"
    if fault == "rows-from-the-top":
        return "".join(reversed([letters[i:i + width] for i in range(0, len(letters), width)]))
    return argument if fault == "letters" else letters


def ask(message):
    print(json.dumps(message), file=toy.stdin, flush=True)
    return json.loads(toy.stdout.readline())


asked = json.loads(sys.stdin.readline())
Path("asked.json").write_text(json.dumps(asked))
about = ask({**asked, "near": 0.1} if fault == "own-near" else asked)
if fault in ("about", "fits"):
    about.update(json.loads(argument))
if fault == "opens-streams":
    sys.stdin, sys.stdout = open("/dev/stdin"), open("/dev/stdout", "w")
    print("opened", file=open("/dev/stderr", "w"), flush=True)
if fault == "slow-start":
    for _ in range(8):
        print('{"starting": true}', flush=True)
        time.sleep(0.2)
if fault == "children":
    for apart in (False, argument == "apart"):
        child = subprocess.Popen(["sh", "-c", "trap '' TERM; sleep 300"], start_new_session=apart)
        print(child.pid, file=open("children", "a"))
print(json.dumps(about), flush=True)

for number, line in enumerate(sys.stdin):
    batch = json.loads(line)
    if number == 0:
        Path("batch.json").write_text(line)
    if fault == "dies" and number == int(argument) and not os.path.exists("mended"):
        sys.exit("the device was lost")
    while fault == "stalls" or (fault == "children" and argument == "stalls"):
        print("still here", file=sys.stderr, flush=True)
        time.sleep(0.1)
    while fault == "floods":
        print("x" * 65536, end="", flush=True)
    for view in batch["views"]:
        spoil_view(view, about["viewport"][1])
    answers = ask(batch)["views"]
    views = [[spoil_letters(letters, view, order, number) for letters, order in zip(passes, view["passes"])]
             for passes, view in zip(answers, batch["views"])]
    print(argument if fault == "says" else json.dumps({"views": views}), flush=True)
