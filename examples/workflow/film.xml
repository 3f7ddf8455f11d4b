<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up pipeline: split a film, encode and grade six pieces, and join them. -->
<adag xmlns="http://pegasus.isi.edu/schema/DAX" version="2.1" name="film">
  <job id="split" runtime="120">
    <uses file="raw1" link="output" size="800000000"/>
    <uses file="raw2" link="output" size="800000000"/>
    <uses file="raw3" link="output" size="800000000"/>
    <uses file="raw4" link="output" size="800000000"/>
    <uses file="raw5" link="output" size="800000000"/>
    <uses file="raw6" link="output" size="800000000"/>
  </job>
  <job id="grade1" runtime="300"><uses file="raw1" link="input"/><uses file="graded1" link="output" size="800000000"/></job>
  <job id="encode1" runtime="900"><uses file="graded1" link="input"/><uses file="piece1" link="output" size="90000000"/></job>
  <job id="grade2" runtime="133"><uses file="raw2" link="input"/><uses file="graded2" link="output" size="800000000"/></job>
  <job id="encode2" runtime="400"><uses file="graded2" link="input"/><uses file="piece2" link="output" size="90000000"/></job>
  <job id="grade3" runtime="500"><uses file="raw3" link="input"/><uses file="graded3" link="output" size="800000000"/></job>
  <job id="encode3" runtime="1500"><uses file="graded3" link="input"/><uses file="piece3" link="output" size="90000000"/></job>
  <job id="grade4" runtime="100"><uses file="raw4" link="input"/><uses file="graded4" link="output" size="800000000"/></job>
  <job id="encode4" runtime="300"><uses file="graded4" link="input"/><uses file="piece4" link="output" size="90000000"/></job>
  <job id="grade5" runtime="233"><uses file="raw5" link="input"/><uses file="graded5" link="output" size="800000000"/></job>
  <job id="encode5" runtime="700"><uses file="graded5" link="input"/><uses file="piece5" link="output" size="90000000"/></job>
  <job id="grade6" runtime="366"><uses file="raw6" link="input"/><uses file="graded6" link="output" size="800000000"/></job>
  <job id="encode6" runtime="1100"><uses file="graded6" link="input"/><uses file="piece6" link="output" size="90000000"/></job>
  <job id="join" runtime="60">
    <uses file="piece1" link="input"/>
    <uses file="piece2" link="input"/>
    <uses file="piece3" link="input"/>
    <uses file="piece4" link="input"/>
    <uses file="piece5" link="input"/>
    <uses file="piece6" link="input"/>
  </job>
  <child ref="grade1"><parent ref="split"/></child>
  <child ref="encode1"><parent ref="grade1"/></child>
  <child ref="grade2"><parent ref="split"/></child>
  <child ref="encode2"><parent ref="grade2"/></child>
  <child ref="grade3"><parent ref="split"/></child>
  <child ref="encode3"><parent ref="grade3"/></child>
  <child ref="grade4"><parent ref="split"/></child>
  <child ref="encode4"><parent ref="grade4"/></child>
  <child ref="grade5"><parent ref="split"/></child>
  <child ref="encode5"><parent ref="grade5"/></child>
  <child ref="grade6"><parent ref="split"/></child>
  <child ref="encode6"><parent ref="grade6"/></child>
  <child ref="join"><parent ref="encode1"/><parent ref="encode2"/><parent ref="encode3"/><parent ref="encode4"/><parent ref="encode5"/><parent ref="encode6"/></child>
</adag>
