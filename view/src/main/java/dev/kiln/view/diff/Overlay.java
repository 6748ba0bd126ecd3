package dev.kiln.view.diff;

import dev.kiln.crds.KclSource;
import dev.kiln.view.render.Surroundings;
import java.util.List;

/** Objects that take the place of their namesakes in the cluster, such as those of some files. */
public interface Overlay {
  Overlay NONE =
      new Overlay() {
        @Override
        public List<KclSource> sources() {
          return List.of();
        }

        @Override
        public Surroundings over(KclSource source, Surroundings cluster) {
          return cluster;
        }
      };

  List<KclSource> sources();

  Surroundings over(KclSource source, Surroundings cluster);
}
