<?xml version="1.0" encoding="UTF-8"?>
<!-- A road along +x with a sidewalk, and a side road from the south that gives way. A light governs both. -->
<net version="1.20">
  <edge id=":J_0" function="internal"><lane id=":J_0_0" index="0" speed="10" width="4" shape="50,0 60,0"/></edge>
  <edge id=":J_1" function="internal"><lane id=":J_1_0" index="0" speed="5" width="4" shape="55,-5 55,-3"/></edge>
  <edge id=":J_2" function="internal"><lane id=":J_2_0" index="0" speed="5" width="4" shape="55,-3 57,-0.5 60,0"/></edge>
  <edge id=":J_w0" function="walkingarea"><lane id=":J_w0_0" index="0" allow="pedestrian" speed="1" shape="50,-2 50,-4"/></edge>
  <edge id="west" from="W" to="J">
    <lane id="west_0" index="0" allow="pedestrian" speed="1.5" width="2" shape="0,-3 50,-3"/>
    <lane id="west_1" index="1" disallow="pedestrian" speed="13.89" width="4" shape="0,0,7 50,0,7"/>
  </edge>
  <edge id="south" from="S" to="J"><lane id="south_0" index="0" speed="8.33" width="4" shape="55,-40 55,-5"/></edge>
  <edge id="east" from="J" to="E"><lane id="east_0" index="0" speed="13.89" shape="60,0 100,0 100,40"/></edge>
  <junction id="J" type="traffic_light" x="55" y="0" incLanes="west_0 west_1 south_0" intLanes=":J_0_0 :J_2_0"
            shape="50,2 60,2 60,-2 57,-5 53,-5 50,-2">
    <request index="0" response="00" foes="10"/>
    <request index="1" response="01" foes="01"/>
  </junction>
  <connection from="west" to="east" fromLane="1" toLane="0" via=":J_0_0" tl="J" linkIndex="0" dir="s"/>
  <connection from="south" to="east" fromLane="0" toLane="0" via=":J_1_0" tl="J" linkIndex="1" dir="r"/>
  <connection from=":J_0" to="east" fromLane="0" toLane="0" dir="s"/>
  <connection from=":J_1" to="east" fromLane="0" toLane="0" via=":J_2_0" dir="r"/>
  <connection from=":J_2" to="east" fromLane="0" toLane="0" dir="r"/>
</net>
