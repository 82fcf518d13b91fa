//! The library's decisions. Expected values are worked out beside each assertion.

mod autoware;
mod candidates;
mod config;
mod dynamic_obstacle_stop;
mod evidence;
mod hostile;
mod inputs;
mod invariance;
mod odd_objects;
mod odd_plans;
mod out_of_lane;
mod prediction;
mod promise;
mod ranking;
mod released_api;
mod response;
mod revised_trajectory;
mod rss;
mod rules;
mod scale;
mod scenes;
mod scores;
mod snapshots;
mod static_collision;
mod views;
mod warnings;
