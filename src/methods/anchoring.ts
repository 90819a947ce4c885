/** βₖ = 1/(k + 2): how hard iteration k is pulled back to the anchor. */
export function anchorWeight(k: number): number {
  return 1 / (k + 2);
}

/** ηₖ₊₁/ηₖ in Tran-Dinh and Luo's (15), given Mηₖ². */
export function anchoredStepRatio(k: number, mEtaSquared: number): number {
  const beta = anchorWeight(k);
  return (anchorWeight(k + 1) * (1 - beta * beta - mEtaSquared)) / (beta * (1 - beta) * (1 - mEtaSquared));
}
