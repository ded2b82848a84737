"""The games of the Arcade Learning Environment."""

from typing import Any

import numpy as np
from tenon import is_constant

from ..spaces import Box, Discrete

# By the number of actions that the game heeds.
_GAMES = {
    3: "Backgammon Freeway Skiing",
    4: "Atlantis Atlantis2 Blackjack Breakout Casino Kaboom",
    5: "Frogger Pacman Surround Tetris VideoCheckers",
    6: """AirRaid BasicMath Bowling Carnival DemonAttack Galaxian KingKong NameThisGame Pong Pooyan Qbert SirLancelot
        SpaceInvaders UpNDown""",
    7: "Assault",
    8: "Gopher Phoenix Tutankham",
    9: "Asterix BeamRider CrazyClimber Enduro Koolaid LostLuggage MsPacman VideoPinball",
    10: "Amidar MrDo Othello TicTacToe3D TimePilot VideoChess WizardOfWor",
    12: "Turmoil",
    14: "Asteroids KeystoneKapers KungFuMaster",
    16: "JourneyEscape",
    18: """Adventure Alien BankHeist BattleZone Berzerk Boxing Centipede ChopperCommand Crossbow Darkchambers Defender
        DonkeyKong DoubleDunk Earthworld ElevatorAction Entombed Et FishingDerby FlagCapture Frostbite Gravitar Hangman
        HauntedHouse Hero HumanCannonball IceHockey Jamesbond Kangaroo Klax Krull LaserGates MarioBros MiniatureGolf
        MontezumaRevenge Pitfall Pitfall2 PrivateEye Riverraid RoadRunner Robotank Seaquest Solaris SpaceWar StarGunner
        Superman Tennis Trondead Venture VideoCube WordZapper YarsRevenge Zaxxon""",
}
# The screens that do not have 210 rows.
_TALLER = {
    214: "Carnival",
    220: "Pooyan",
    230: "JourneyEscape",
    250: "Adventure AirRaid KeystoneKapers KingKong Klax LaserGates MrDo Pacman SirLancelot SpaceWar",
}
_HARMLESS = ("frameskip", "repeat_action_probability", "max_num_frames_per_episode", "mode", "difficulty")


def _number_of(game: str, table: dict[int, str]) -> int | None:
    for number, games in table.items():
        if game in games.split():
            return number
    return None


def spaces_of(name: str, options: dict[str, Any]) -> tuple[Any, Any] | None:
    """The spaces of observations and actions, for an id without its version, such as `PongNoFrameskip`."""
    variant = name.removeprefix("ALE/").removesuffix("NoFrameskip").removesuffix("Deterministic")
    game = variant.removesuffix("-ram")
    kind = options.pop("obs_type", "rgb" if game == variant else "ram")
    is_full = options.pop("full_action_space", False)
    actions = _number_of(game, _GAMES)
    if actions is None or not is_constant(kind) or any(option not in _HARMLESS for option in options):
        return None
    rows = _number_of(game, _TALLER) or 210
    shape = (128,) if kind == "ram" else (rows, 160) if kind == "grayscale" else (rows, 160, 3)
    return Box(0, 255, shape, np.uint8), Discrete(18 if is_full else actions)
