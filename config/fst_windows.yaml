# What most biologists run on two populations: Weir and Cockerham's F_ST in half-overlapping windows,
# with the top 1% called. It uses scikit-allel and bed-reader, which `make setup` installs.
# A window is 1/125 of the genome, the best of four widths for two populations of the test bed, and
# at most 3 Mb. Each SNP has the score of the window that is centred nearest to it.
external:
  fst_windows:
    command: |
      python - {prefix} {samples} {scores} <<'END'
      import sys
      import allel, numpy as np, pandas as pd
      from bed_reader import open_bed
      bed = open_bed(sys.argv[1] + ".bed")
      dosages = bed.read(dtype="int8").T
      calls = np.stack([dosages > 0, dosages > 1], axis=2).astype("int8")
      calls[dosages < 0] = -1
      groups = pd.read_csv(sys.argv[2], sep="\t").groupby("population").indices.values()
      with np.errstate(all="ignore"):
          a, b, c = (part.sum(axis=1) for part in allel.weir_cockerham_fst(calls, list(groups), 1))
      snps = pd.DataFrame({"chrom": bed.chromosome, "pos": bed.bp_position, "a": a, "all": a + b + c})
      step = np.clip(snps.groupby("chrom")["pos"].agg(np.ptp).sum() / 250, 1, 1.5e6)
      halves = [snps.assign(window=snps["pos"] // step + shift) for shift in (0, 1)]
      sums = pd.concat(halves).groupby(["chrom", "window"])[["a", "all"]].sum()
      fst = sums["a"] / sums["all"]
      own = pd.MultiIndex.from_arrays([snps["chrom"], np.floor(snps["pos"] / step + 0.5)])
      score = fst.reindex(own).to_numpy()
      found = pd.DataFrame({"score": score, "called": 1 * (score >= fst.quantile(0.99))})
      found.to_csv(sys.argv[3], sep="\t", index=False, na_rep="NA")
      END
    mem_mb: 1000
