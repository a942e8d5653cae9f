"""The tests of faults and of batches, at full size."""

import test_faults
import test_nightly


class Kills(test_faults.Kills):
    kills, stride = 200, 1


class FullDisk(test_faults.FullDisk):
    stride = 4096


class Batch(test_nightly.Batch):
    count = 20
