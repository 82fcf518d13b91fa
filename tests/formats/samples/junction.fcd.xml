<?xml version="1.0" encoding="UTF-8"?>
<!-- On junction.net.xml, a car drives east and a bus north. A person walks, and another rides the bus. -->
<fcd-export>
  <timestep time="4.00">
    <vehicle id="car" x="10.00" y="0.00" angle="90.00" type="DEFAULT_VEHTYPE" speed="10.00"/>
    <vehicle id="line1" x="55.00" y="-20.00" angle="0.00" type="city_bus" speed="4.00"/>
    <person id="rider" x="55.00" y="-20.00" angle="0.00" speed="4.00"/>
    <person id="car" x="30.00" y="-3.00" angle="270.00" speed="1.00"/>
  </timestep>
  <timestep time="4.50">
    <vehicle id="car" x="15.00" y="0.00" angle="90.00" type="DEFAULT_VEHTYPE" speed="10.00"/>
    <vehicle id="line1" x="55.00" y="-18.00" angle="0.00" type="city_bus" speed="4.00"/>
  </timestep>
  <timestep time="5.00">
    <vehicle id="car" x="20.00" y="0.00" angle="90.00" type="DEFAULT_VEHTYPE" speed="10.00"/>
  </timestep>
</fcd-export>
