package org.panelbreaks.clustering;

import java.io.Serializable;

/**
 * A tile's groups, in a few bits for each unit. A search for breaks keeps the grouping of every
 * regime that it tries, and in plain arrays they would outgrow the panel.
 */
record PackedGroups(int lanes, int bits, long[] words) implements Serializable {
  /** Takes each lane's group, from 0; or -1 for none. */
  static PackedGroups of(int[] groups, int count) {
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(count);
    int perWord = Long.SIZE / bits;
    long[] words = new long[groups.length / perWord + 1];
    for (int lane = 0, word = 0; lane < groups.length; word++) {
      for (int k = 0; k < perWord && lane < groups.length; k++) {
        words[word] |= (groups[lane++] + 1L) << (k * bits);
      }
    }
    return new PackedGroups(groups.length, bits, words);
  }

  int[] byLane() {
    int[] groups = new int[lanes];
    int perWord = Long.SIZE / bits;
    long mask = (1L << bits) - 1;
    int lane = 0;
    for (long word : words) {
      for (int end = Math.min(lanes, lane + perWord); lane < end; lane++, word >>>= bits) {
        groups[lane] = (int) (word & mask) - 1;
      }
    }
    return groups;
  }
}
