mod draws;
mod entries;
mod rig;
mod skips;
mod votes;
