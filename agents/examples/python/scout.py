"""A scout roams until it sees low flames, and puts them out, the nearest first.

Settings: speed (m/s), sight (m), and shift (s), after which it leaves.
"""

import math

from emberfed import FLAME_LIMIT_M, Agent, Cell


def can_fight(cell: Cell) -> bool:
    return cell.burning and cell.flame_m < FLAME_LIMIT_M


class Scout(Agent):
    def start(self) -> None:
        self.speed_m_s = self.settings.get("speed", 1.5)
        self.off_duty_s = self.now_s + self.settings.get("shift", math.inf)
        self.sight_m = self.settings.get("sight", 150.0)
        self.roaming = False
        if math.isnan(self.x_m):
            area = self.map
            self.place((area.west_m + area.east_m) / 2, (area.south_m + area.north_m) / 2)

    def cell(self, cell: Cell) -> None:
        if self.roaming and can_fight(cell):
            self.stop()

    def decide(self) -> None:
        fires = filter(can_fight, self.cells)
        target = min(fires, key=lambda cell: cell.distance_m, default=None)
        self.roaming = target is None
        if self.now_s >= self.off_duty_s:
            self.leave()
        elif can_fight(self.own_cell):
            self.attack(self.random(20.0, 40.0))
        elif target is not None:
            self.move(target.x_m, target.y_m, self.speed_m_s)
        else:
            x_m = self.random(self.map.west_m, self.map.east_m)
            y_m = self.random(self.map.south_m, self.map.north_m)
            self.move(x_m, y_m, self.speed_m_s)


if __name__ == "__main__":
    Scout.main()
