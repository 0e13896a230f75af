package org.panelbreaks.spark;

import java.io.Serializable;
import java.util.List;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.data.Schema;
import org.panelbreaks.data.UnitBlock;
import org.panelbreaks.gateway.RemoteTable;
import org.panelbreaks.panel.Omitted;
import org.panelbreaks.panel.Rows;

/** One piece in tiles, with what the whole panel's schema and notes need of it. */
record LaidOut(List<UnitBlock> blocks, LaidOut.Facts facts) implements Serializable {

  /** Of some pieces. */
  record Facts(Schema schema, Omitted omitted) implements Serializable {
    Facts plus(Facts other) {
      return new Facts(schema.plus(other.schema), omitted.plus(other.omitted));
    }
  }

  static LaidOut of(CodedPiece piece, RemoteTable.Recipe recipe, Gathering.Numbers numbers) {
    Rows.Part part = piece.layOut(recipe);
    MemorySource source = source(part, numbers);
    return new LaidOut(List.copyOf(source.blocks()), new Facts(source.schema(), part.omitted()));
  }

  static MemorySource source(Rows.Part part, Gathering.Numbers numbers) {
    return MemorySource.ofPart(part.panel(), numbers.units(), numbers.clusters());
  }
}
