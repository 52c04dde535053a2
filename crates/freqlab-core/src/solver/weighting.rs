pub struct Weighting;
